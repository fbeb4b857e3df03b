"""From a trace to a page: mathematics, documents, figures and the nbconvert exporters."""
