"""fbio under the worst conditions measured, for zones that are not uniform."""
