"""The forms that a log comes in, a file each. All give the same `Sheet` of text."""
