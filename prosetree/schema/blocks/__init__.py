"""The block editor's model: doc > blockGroup > blockContainer > blockContent."""
