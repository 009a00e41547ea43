"""A kraft mill's limit on pulping condensates: 40 CFR 63.446 and 63.457."""
