"""Where instances come from: files, the bundled set and the fetched public set."""
