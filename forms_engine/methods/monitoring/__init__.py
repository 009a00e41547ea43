"""Daily monitoring: days outside a range, excursions and downtime, and the report of a period."""
