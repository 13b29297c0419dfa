// The adapters in turns with those of the release, and with the app that is wired by hand.
//
// It takes the flags of http.mjs. To tell a few percent from chance it has more launches.
process.argv.splice(2, 0, '--wiring', 'release', '--launches', '5');
await import('./http.mjs');
