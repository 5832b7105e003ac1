"""What is kept on disk: projects, the user's settings and products, and the credits."""
