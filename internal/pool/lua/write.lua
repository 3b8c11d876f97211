-- Judges a batch of claims, stores those that stand, and returns a verdict for each.
-- The batch has a serial number, and names the last to which the caller had an answer.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
local stmsis, notices, heeded, gifts = prefix .. 'stmsis', key('notices', me), key('heeded', me), key('given', me)
local serial, answered = ARGV[4], tonumber(ARGV[5])
local last = tonumber(redis.call('HGET', key('member', me), 'writes') or 0)
-- TCP can deliver a batch long after the caller has given it up.
if tonumber(serial) <= last then return redis.error_reply('LATE a newer batch has come') end
if last < answered then return redis.error_reply('FORGOTTEN Redis has lost earlier batches') end
if last > answered then -- the last verdicts never arrived
  for _, imsi in ipairs(redis.call('SMEMBERS', heeded)) do redis.call('SADD', notices, imsi) end
end
redis.call('DEL', heeded)
redis.call('HSET', key('member', me), 'writes', serial)

-- Both are mostly empty, and then cost no call for each UE.
local anyNotices, anyGifts = redis.call('EXISTS', notices) == 1, redis.call('EXISTS', gifts) == 1

---@param imsi string
---@param old string S-TMSIs, with spaces between
---@param new string likewise
local function reindex(imsi, old, new)
  if old == new then return end
  for stmsi in string.gmatch(old, '%S+') do
    if redis.call('HGET', stmsis, stmsi) == imsi then redis.call('HDEL', stmsis, stmsi) end
  end
  for stmsi in string.gmatch(new, '%S+') do
    -- The first holder keeps it: it may have no other way of being found.
    redis.call('HSETNX', stmsis, stmsi, imsi)
  end
end

---@param imsi string
---@param entry string empty if the caller has no such UE, and only a line if it has detached
---@param served string '1' if the caller has served the UE since it could have lost it, or is filling Redis again
---@param meddled string '1' if the SGW may have heard from the caller since then
---@return string verdict
local function judge(imsi, entry, served, meddled)
  local ue = key('ue', imsi)
  local owner, oldEpoch, oldNames, oldRecord = string.match(redis.call('GET', ue) or '', '^(%d+) (%-?%d+)([^\n]*)\n(.?)')
  local epoch, names, record = string.match(entry, '^(%-?%d+)([^\n]*)\n(.?)')
  local noticed = anyNotices and redis.call('SMOVE', notices, heeded, imsi) == 1
  local given = anyGifts and redis.call('SISMEMBER', gifts, imsi) == 1

  if not epoch or record == '' then
    if owner == me and not given or owner and epoch and tonumber(epoch) > tonumber(oldEpoch) then
      reindex(imsi, oldNames, '')
      disown(imsi, owner)
      if owner ~= me then redis.call('SADD', key('notices', owner), imsi) end
      -- The epoch stays for a while, for an older claim to lose against.
      if epoch then redis.call('SET', ue, me .. ' ' .. entry, 'EX', 3600) else redis.call('DEL', ue) end
    end
    return 'K'
  end

  local contested = owner and owner ~= me
  if contested then
    -- Whoever takes a UE leaves a notice. Without one, Redis has forgotten a move, and
    -- the member that it names may no longer have the UE at all.
    local loses = tonumber(epoch) < tonumber(oldEpoch) or epoch == oldEpoch and noticed and served ~= '1'
    -- An owner that wins must have the last word at the SGW.
    if not loses or meddled == '1' then redis.call('SADD', key('notices', owner), imsi) end
    if loses and noticed then redis.call('SADD', notices, imsi) end -- until it has let go
    if loses then return 'L' end
  elseif not owner and noticed and served ~= '1' then
    return 'L' -- taken, and since detached
  elseif owner and given and tonumber(epoch) < tonumber(oldEpoch) then
    return 'L' -- given back, and newer than what the caller still has
  end

  redis.call('SET', ue, me .. ' ' .. entry)
  reindex(imsi, oldNames or '', names)
  if contested or given then disown(imsi, owner or me) end
  if owner ~= me or given or oldRecord == '' then redis.call('SADD', key('held', me), imsi) end
  return (noticed or contested) and 'W' or 'K'
end

local verdicts = {}
for i = 6, #ARGV, 4 do verdicts[#verdicts + 1] = judge(unpack(ARGV, i, i + 3)) end
return table.concat(verdicts)
