"""The paper's two plants (Appendix C), and its experiments on them (Tables 1 and 6)."""
