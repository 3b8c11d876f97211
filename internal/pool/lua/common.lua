-- Every script starts with this. Its first arguments say who calls.
local prefix, me, instance = ARGV[1], ARGV[2], ARGV[3]

---@param kind string
---@param name string
---@return string
local function key(kind, name) return prefix .. kind .. ':' .. name end

---@return integer milliseconds on Redis's clock, the only one that leases use
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

---@param code string
---@return boolean
local function leased(code) return tonumber(redis.call('HGET', key('member', code), 'expires') or 0) > now() end

---@return boolean whether another process has the caller's code, or Redis has forgotten it
local function unknown() return redis.call('HGET', key('member', me), 'instance') ~= instance end

---@param imsi string
---@param owner string
local function disown(imsi, owner)
  redis.call('SREM', key('held', owner), imsi)
  redis.call('SREM', key('given', owner), imsi)
end

---Makes a UE another member's to load, if it is still the giver's.
---@param imsi string
---@param from string
---@param to string
local function give(imsi, from, to)
  local owner, entry = string.match(redis.call('GET', key('ue', imsi)) or '', '^(%d+) (.*)')
  disown(imsi, from)
  if owner == from then
    redis.call('SET', key('ue', imsi), to .. ' ' .. entry)
    redis.call('SADD', key('given', to), imsi)
  end
end

