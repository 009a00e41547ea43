"""Keys, PAdES signatures and their verification. Nothing here imports Django."""

# In an unsigned PDF's catalog, the place for the visible signature: page, left, bottom, right, top.
SIGNATURE_BOX_KEY = "/Fbio_SignatureBox"
