"""The annexes: every value of every form, and where the forms come from."""
