"""The published models and procedures, each as a method that returns an ordinary plan."""
