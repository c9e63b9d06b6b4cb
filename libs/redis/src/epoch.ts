/** The lifetime of the key that substitutes for the server's identity. When it expires, the caches just start empty. */
const FALLBACK_MS = 30 * 86_400_000;

/**
 * Wraps a Lua script, which may then read `epoch`: a text that changes whenever Redis may have gone back in time, by a
 * restart from a snapshot or a failover to a replica that lags. What was stored in another epoch may have been deleted
 * since, and must not be believed.
 *
 * The epoch is made of the server's run id and replication id. Where INFO is refused, it is the value of a key that
 * each new connection replaces, since no connection outlives a restart.
 *
 * It adds to KEYS that key, and to ARGV the connection's token and '1' on the connection's first call. The reply is
 * whether INFO answered, and then the script's own.
 */
export const withEpoch = (script: string): string => `
local epochKey, isFirstCall, token = table.remove(KEYS), table.remove(ARGV) == '1', table.remove(ARGV)
local function info(section, name)
  local text = redis.pcall('INFO', section)
  return type(text) == 'string' and string.match(text, name .. ':(%x+)')
end
local runId = info('server', 'run_id')
local epoch
if runId then
  epoch = string.sub(redis.sha1hex(runId .. (info('replication', 'master_replid') or '')), 1, 16)
else
  epoch = not isFirstCall and redis.pcall('GET', epochKey)
  if type(epoch) ~= 'string' then
    epoch = token
    redis.call('SET', epochKey, epoch, 'PX', ${FALLBACK_MS})
  end
end
local function script()
${script}
end
return { runId and 1 or 0, script() }`;
