# Flags and variables beat this file.
http:
  port: 8000
nodes: [a, b]
