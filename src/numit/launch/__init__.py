"""Starting the workflow and its jobs."""
