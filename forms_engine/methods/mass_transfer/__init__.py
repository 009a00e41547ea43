"""KL, the rate of loss to the air: Forms 6, 7, 9, 10, 13 and 14 (II, V and VII to IX)."""
