"""What a campaign should run, as the user said it: campaign files and seeds."""
