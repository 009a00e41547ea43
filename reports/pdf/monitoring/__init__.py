"""The pages of a monitoring report: the summary, the full report when it is due, and the log."""
