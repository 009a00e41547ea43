"""A year's pounds to the air and the effluent. It is an estimate, and no form of EPA's."""
