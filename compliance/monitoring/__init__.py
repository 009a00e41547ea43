"""Daily monitoring: the stored log and its ranges, and the reports of its periods."""
