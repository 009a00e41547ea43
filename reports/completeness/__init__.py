"""What a complete test report holds beside its numbers: descriptions and supporting files."""
