# Flags and variables beat this file.
port: 8000
nodes: [a, b]
