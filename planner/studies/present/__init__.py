"""Tables, figures and sentences that the notebooks make of the stored results."""
