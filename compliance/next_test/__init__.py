"""This quarter's test: from the laboratory's file and the log to an evaluation like the last one."""
