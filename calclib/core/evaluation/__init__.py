"""The values and the verdict of a trace: for one case, a load table or a sweep."""
