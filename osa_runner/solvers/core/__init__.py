"""What all compiled searches share: state, moves, random stream, decorators and cache."""
