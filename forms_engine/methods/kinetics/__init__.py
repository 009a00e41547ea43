"""The biodegradation rate constant K1: Forms 8 and 11 (I, IV and VI), and who may use which source."""
