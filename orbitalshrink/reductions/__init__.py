"""Steps that turn a model into a simpler one with the same optimum, each with its way back."""
