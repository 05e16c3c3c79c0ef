"""What better information is worth: about F_MSY, from more surveys, and about the stock's size."""
