//! Runs other people's code: confined, under limits, and each time in a new folder.
