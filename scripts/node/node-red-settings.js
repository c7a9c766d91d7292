// Its editor listens on loopback, and nothing calls out to the internet.
module.exports = {
  uiHost: "127.0.0.1",
  uiPort: 0,
  telemetry: { enabled: false },
  externalModules: { palette: { allowInstall: false } },
};
