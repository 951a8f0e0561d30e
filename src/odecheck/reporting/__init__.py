"""Views of results: terminal, JSON, Markdown, HTML, figures and differences."""
