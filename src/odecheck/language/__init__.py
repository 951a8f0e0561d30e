"""Text to syntax trees and back: grammar, names, pasted text, LaTeX."""
