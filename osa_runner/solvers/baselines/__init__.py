"""Methods from the literature, for new ones to be measured against."""
