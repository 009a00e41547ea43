"""Recording a day on which the basin could not be sampled safely."""
