"""What a reviewer sees and does: signed values, changes between revisions, decisions."""
