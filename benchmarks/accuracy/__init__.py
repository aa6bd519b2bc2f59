"""The accuracy studies that produce the figures quoted in docs/."""
