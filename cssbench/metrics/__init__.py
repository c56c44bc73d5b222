"""What is measured on a method's answer: errors, and the bounds that theory puts on them."""
