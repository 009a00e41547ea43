"""What a senior engineer would notice. A check raises doubts; `review` makes warnings of them."""
