-- Takes or renews the caller's lease, and lists the members. An instance is the
-- time at which a process joined; one that has yet to join sends 0.
local format, lease, name, s11, capacity, room = unpack(ARGV, 4)
local own = key('member', me)

redis.call('SETNX', prefix .. 'format', format)
local found = redis.call('GET', prefix .. 'format')
if found ~= format then return redis.error_reply('FORMAT ' .. found) end

local holder, holderS11, holderName = unpack(redis.call('HMGET', own, 'instance', 's11', 'name'))
local joins = instance == '0'
-- Two processes cannot have one S11 address, so the same address means a restart.
if holder and (joins and leased(me) and holderS11 ~= s11 or not joins and tonumber(holder) > tonumber(instance)) then
  return redis.error_reply('TAKEN ' .. holderName .. ' at ' .. holderS11)
end
if joins then
  instance = string.format('%.0f', math.max(now(), tonumber(holder or 0) + 1))
  -- It has none of its UEs yet. Renaming is quick however many they are; a union is not.
  local held, given = key('held', me), key('given', me)
  if redis.call('EXISTS', held) == 1 and redis.call('RENAMENX', held, given) == 0 then
    redis.call('SUNIONSTORE', given, given, held)
  end
  redis.call('UNLINK', held, key('notices', me), key('heeded', me))
end
if holder ~= instance then redis.call('HDEL', own, 'writes') end -- they were another process's
redis.call('SADD', prefix .. 'members', me)
redis.call('HSET', own, 'instance', instance, 'expires', string.format('%.0f', now() + lease),
  'name', name, 's11', s11, 'capacity', capacity, 'room', room)

local members = {}
for _, code in ipairs(redis.call('SMEMBERS', prefix .. 'members')) do
  local m = redis.call('HMGET', key('member', code), 'instance', 'writes', 'name', 's11', 'capacity', 'room')
  members[#members + 1] = string.format(
    '{"code":%s,"instance":%s,"writes":%s,"name":%s,"s11":%s,"capacity":%s,"room":%s,"ues":%d,"leased":%s}',
    code, m[1], m[2] or '0', cjson.encode(m[3]), cjson.encode(m[4]), m[5], m[6],
    redis.call('SCARD', key('held', code)) + redis.call('SCARD', key('given', code)), tostring(leased(code)))
end
return '[' .. table.concat(members, ',') .. ']'
