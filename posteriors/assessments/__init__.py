"""The error of assessments, measured by how later ones revised them."""
