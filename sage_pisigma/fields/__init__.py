"""The Sage parents, elements and morphisms. Their methods convert and delegate."""
