// These are run by `evalInEpoch`. Leases and entries carry the epoch, so those that a restart brings back are void.

/** Defines `entryAt(key)`: the entry, if it was written in this epoch. */
const ENTRIES = `
local opening = '{"epoch":"' .. epoch .. '",'
local function entryAt(key)
  local entry = redis.pcall('GET', key)
  return type(entry) == 'string' and string.sub(entry, 1, #opening) == opening and entry
end`;

/** KEYS: entries. */
export const READ_ENTRIES = `${ENTRIES}
local entries = {}
for index = 1, #KEYS do entries[index] = entryAt(KEYS[index]) or '' end
return entries`;

/** KEYS: lease. ARGV: token, milliseconds, '1' to take over. A key that never expires is no lease of ours. */
export const TAKE_LEASE = `
if ARGV[3] ~= '1' and redis.call('PTTL', KEYS[1]) > 0 then return 0 end
redis.call('SET', KEYS[1], epoch .. ARGV[1], 'PX', ARGV[2])
return 1`;

/** KEYS: lease. ARGV: token, milliseconds from now. Zero ends the lease. */
export const EXPIRE_LEASE = `
if redis.pcall('GET', KEYS[1]) ~= epoch .. ARGV[1] then return 0 end
return redis.call('PEXPIRE', KEYS[1], ARGV[2])`;

/** KEYS: lease, entry, snapshot. ARGV: token, entry, snapshot, milliseconds or '', fingerprint, channel, message. */
export const WRITE = `${ENTRIES}
if redis.pcall('GET', KEYS[1]) ~= epoch .. ARGV[1] then return 0 end
local _, before = pcall(function() return cjson.decode(entryAt(KEYS[2])).fingerprint end)
ARGV[2] = opening .. string.sub(ARGV[2], 2)
for index = 2, 3 do
  redis.call('SET', KEYS[index], ARGV[index])
  if ARGV[4] ~= '' then redis.call('PEXPIRE', KEYS[index], ARGV[4]) end
end
redis.call('DEL', KEYS[1])
if before ~= ARGV[5] then redis.call('PUBLISH', ARGV[6], ARGV[7]) end
return 1`;

/** KEYS: leases and entries. ARGV: channel, then the messages. */
export const REMOVE = `
redis.call('DEL', unpack(KEYS))
for index = 2, #ARGV do redis.call('PUBLISH', ARGV[1], ARGV[index]) end
return 1`;
