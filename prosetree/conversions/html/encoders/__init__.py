"""The default profile's encoders: clean, semantic HTML that the default decoders read back."""
