"""Appendix D: recovery studies, and the corrections of laboratory results."""
