"""The fields in which a plant's records are typed."""
