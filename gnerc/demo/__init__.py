"""An invented sector with dockets at every stage, made through the same services as the pages."""
