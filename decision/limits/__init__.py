"""The OFL and the ABC under each rule, and their P*. Nothing here needs a utility."""
