const PASSWORD = 'password';
const HASH = '$2b$04$Q6Je7igdl9CFg4S3b3N.Gusrz9A1SPPp6NYAq3iZ9D3sUABc2OkS.';

/** Node-RED's `adminAuth` setting, with one user who may deploy and one who may only look. */
const adminAuth = {
  type: 'credentials',
  users: [
    { username: 'admin', password: HASH, permissions: '*' },
    { username: 'viewer', password: HASH, permissions: 'read' },
  ],
};

/** Gives the headers that carry the user's token. */
async function logIn(nodeRed, username) {
  const { permissions: scope } = adminAuth.users.find((user) => user.username === username);
  const credentials = {
    client_id: 'node-red-admin',
    grant_type: 'password',
    scope,
    username,
    password: PASSWORD,
  };
  const { body } = await nodeRed.request('auth/token', { method: 'POST', body: credentials });
  return { Authorization: `Bearer ${body.access_token}` };
}

module.exports = { adminAuth, logIn };
