"""Appendix E: the initial performance test, unsafe days, and what-if."""
