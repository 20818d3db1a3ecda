"""Results as text, figures and HTML. Nothing here computes a reported number."""

__all__: list[str] = []
