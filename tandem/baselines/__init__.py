"""The methods of the papers themselves, for comparison. Nothing is imported until one of them runs."""
