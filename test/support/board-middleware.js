// Preloaded into Node-RED, to give its settings what JSON cannot hold: a middleware that marks each answer.
const path = require('node:path');

const settings = require(path.join(process.argv[process.argv.indexOf('--userDir') + 1], 'settings.js'));
settings.httpNodeMiddleware = [
  (_request, response, next) => {
    response.setHeader('X-Middleware', 'passed');
    next();
  },
];
