// Each encrypted scheme with each option of Node-RED's TLS configuration, before one Mosquitto.
const assert = require('node:assert/strict');
const { createPrivateKey } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const https = require('node:https');
const { createRequire } = require('node:module');
const net = require('node:net');
const { pipeline } = require('node:stream');
const tls = require('node:tls');
const { SimulatedRoom } = require('../../lib/simulator');
const { makeCertificate, startMosquitto } = require('../support/mosquitto');
const { mqttNode, siteOf, startWithStatuses } = require('../support/mqtt-flows');
const { freeTcpPort } = require('../support/panel');

const { WebSocketServer, createWebSocketStream } = createRequire(require.resolve('mqtt'))('ws');

describe('ssc-mqtt over TLS and WebSockets', function () {
  this.timeout(120_000);
  const aula = new SimulatedRoom({ port: 0 });
  const [byAddress, byName, client] = ['IP:127.0.0.1', 'DNS:broker.test', 'DNS:client.test'].map((name) =>
    makeCertificate(name),
  );
  const encryption = { type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: 'secret' };
  const lockedKey = createPrivateKey(client.key).export(encryption);
  const trusting = ({ cert }, more) => ({ credentials: { cadata: cert, ...more } });
  const withKey = (passphrase) =>
    trusting(byAddress, { certdata: client.cert, keydata: lockedKey, passphrase });
  const strict = { ...byAddress, ca: client.cert, requestCert: true };
  const needsAlpn = {
    ...byAddress,
    wants: ({ alpnProtocol }) => alpnProtocol === 'mqtt',
    ALPNProtocols: ['mqtt'],
  };

  /** By title: the server's options, the TLS configuration, and the status that must follow. */
  const CASES = {
    'its own CA': [byAddress, trusting(byAddress), /^green/],
    'another CA': [byAddress, trusting(byName), /^red check certificate/],
    'no TLS configuration': [byAddress, undefined, /^red check certificate/],
    'no verification': [byName, { verifyservercert: false }, /^green/],
    'a server name': [byName, { ...trusting(byName), servername: 'broker.test' }, /^green/],
    'a wrong server name': [
      byName,
      { ...trusting(byName), servername: 'other.test' },
      /^red check certificate/,
    ],
    'a client certificate': [strict, withKey('secret'), /^green/],
    'a missing client certificate': [strict, trusting(byAddress), /^red check certificate/],
    'a wrong passphrase': [strict, withKey('wrong'), /^red check certificate/],
    ALPN: [needsAlpn, { ...trusting(byAddress), alpnprotocol: 'mqtt' }, /^green/],
  };
  const cases = ['mqtts', 'wss'].flatMap((scheme) =>
    Object.entries(CASES).map(([title, rest], index) => [`${scheme}-${index}`, scheme, title, ...rest]),
  );
  const servers = [];
  let nodeRed, stopBroker, brokerPort;

  /** Listens with a scheme and passes everything on, since not every build of Mosquitto has WebSockets. */
  async function frontOf(scheme, { wants = () => true, ...options } = {}) {
    const carry = (stream, socket) => {
      if (wants(socket))
        pipeline(stream, net.connect(brokerPort, '127.0.0.1'), stream, () => stream.destroy());
      else socket.destroy();
    };
    const server = { mqtts: tls, ws: http, wss: https }[scheme].createServer(options);
    if (scheme === 'mqtts') server.on('secureConnection', (socket) => carry(socket, socket));
    else {
      const webSockets = new WebSocketServer({ server, path: '/mqtt' });
      webSockets.on('connection', (webSocket, { socket }) => carry(createWebSocketStream(webSocket), socket));
    }
    servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return `${scheme}://127.0.0.1:${server.address().port}/mqtt`;
  }

  before(async () => {
    await aula.start();
    brokerPort = await freeTcpPort();
    stopBroker = await startMosquitto(brokerPort);
    const plain = await frontOf('ws');
    const nodes = [
      siteOf('site', aula),
      mqttNode('ws', 0, { url: plain }),
      mqttNode('wrong-path', 0, { url: `${plain}-not` }),
    ];
    for (const [id, scheme, , serverOptions, config] of cases) {
      nodes.push(
        mqttNode(id, 0, { url: await frontOf(scheme, serverOptions), tls: config ? `tls-${id}` : '' }),
      );
      const files = { cert: '', key: '', ca: '' };
      if (config)
        nodes.push({ id: `tls-${id}`, type: 'tls-config', ...files, verifyservercert: true, ...config });
    }
    nodeRed = await startWithStatuses();
    await nodeRed.run(nodes);
  });

  after(async () => {
    await nodeRed?.stop();
    for (const server of servers) server.close();
    await Promise.all([aula.stop(), stopBroker?.()]);
  });

  it('connects with ws', () => nodeRed.shows('ws', /^green/));

  it("logs the web server's answer to a wrong path", async () => {
    await nodeRed.shows('wrong-path', /^red/);
    assert.match(nodeRed.logOf('wrong-path').join(), /Unexpected server response: 400/);
  });

  for (const [id, scheme, title, , , status] of cases)
    it(`shows ${status.source.slice(1)} for ${scheme} with ${title}`, () => nodeRed.shows(id, status));
});
