"""Signing, and the certificate as PDF and as XML."""
