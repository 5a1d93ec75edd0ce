"""What `serve` adds to Streamlit: host names, the cookie, and the handoff of its inputs."""
