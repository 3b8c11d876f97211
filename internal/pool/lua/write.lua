-- Judges a batch of claims, stores those that stand, and returns a verdict for each.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
local stmsis = prefix .. 'stmsis'

---@param imsi string
---@param old (string|false)[]
---@param new string[]
local function reindex(imsi, old, new)
  for _, stmsi in ipairs(old) do
    if stmsi and stmsi ~= '' and redis.call('HGET', stmsis, stmsi) == imsi then redis.call('HDEL', stmsis, stmsi) end
  end
  for _, stmsi in ipairs(new) do
    -- The first holder keeps it: it may have no other way of being found.
    if stmsi ~= '' then redis.call('HSETNX', stmsis, stmsi, imsi) end
  end
end

---@param imsi string
---@param record string empty if the caller has no such UE
---@param epoch string
---@param served string '1' if the caller has served the UE since it could have lost it
---@param movedTunnel string
---@param stmsi string
---@param offered string
---@param heir string the member that is to have the UE, if any
---@return string verdict
local function judge(imsi, record, epoch, served, movedTunnel, stmsi, offered, heir)
  local ue = key('ue', imsi)
  local owner, held, oldSTMSI, oldOffered = unpack(redis.call('HMGET', ue, 'owner', 'epoch', 'stmsi', 'offered'))
  local noticed = redis.call('SREM', key('notices', me), imsi) == 1
  local given = redis.call('SISMEMBER', key('given', me), imsi) == 1

  if record == '' then
    if owner == me and not given then
      reindex(imsi, {oldSTMSI, oldOffered}, {})
      move(imsi, me, false)
      redis.call('DEL', ue)
    end
    return 'K'
  end

  if owner and owner ~= me then
    if tonumber(epoch) < tonumber(held) or epoch == held and served ~= '1' then
      -- The owner must have the last word at the SGW.
      if movedTunnel == '1' then redis.call('SADD', key('notices', owner), imsi) end
      return 'L'
    end
    redis.call('SADD', key('notices', owner), imsi)
  elseif not owner and noticed and served ~= '1' then
    return 'L' -- taken, and since detached
  elseif given and tonumber(epoch) < tonumber(held) then
    return 'L' -- given back, and newer than what the caller still has
  end

  reindex(imsi, {oldSTMSI, oldOffered}, {stmsi, offered})
  redis.call('HSET', ue, 'epoch', epoch, 'stmsi', stmsi, 'offered', offered, 'record', record)
  move(imsi, owner, me)
  if heir ~= '' and leased(heir) then
    give(imsi, me, heir)
    return 'H'
  end
  return (noticed or owner and owner ~= me) and 'W' or 'K'
end

local verdicts = {}
for i = 4, #ARGV, 8 do verdicts[#verdicts + 1] = judge(unpack(ARGV, i, i + 7)) end
redis.call('HINCRBY', key('member', me), 'writes', 1)
return table.concat(verdicts)
