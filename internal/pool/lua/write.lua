-- Judges a batch of claims, and stores those that stand. It returns a verdict for
-- each, and how many batches Redis now remembers from the caller.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
local stmsis, notices, gifts = prefix .. 'stmsis', key('notices', me), key('given', me)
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
---@param entry string empty if the caller has no such UE
---@param served string '1' if the caller has served the UE since it could have lost it
---@param meddled string '1' if the SGW may have heard from the caller since then
---@return string verdict
local function judge(imsi, entry, served, meddled)
  local ue = key('ue', imsi)
  local owner, oldEpoch, oldNames = string.match(redis.call('GET', ue) or '', '^(%d+) (%-?%d+)([^\n]*)')
  local noticed = anyNotices and redis.call('SREM', notices, imsi) == 1
  local given = anyGifts and redis.call('SISMEMBER', gifts, imsi) == 1

  if entry == '' then
    if owner == me and not given then
      reindex(imsi, oldNames, '')
      disown(imsi, me)
      redis.call('DEL', ue)
    end
    return 'K'
  end

  local epoch, names = string.match(entry, '^(%-?%d+)([^\n]*)')
  local contested = owner and owner ~= me
  if contested then
    local loses = tonumber(epoch) < tonumber(oldEpoch) or epoch == oldEpoch and served ~= '1'
    -- An owner that wins must have the last word at the SGW.
    if not loses or meddled == '1' then redis.call('SADD', key('notices', owner), imsi) end
    if loses then return 'L' end
  elseif not owner and noticed and served ~= '1' then
    return 'L' -- taken, and since detached
  elseif owner and given and tonumber(epoch) < tonumber(oldEpoch) then
    return 'L' -- given back, and newer than what the caller still has
  end

  redis.call('SET', ue, me .. ' ' .. entry)
  reindex(imsi, oldNames or '', names)
  if contested or given then disown(imsi, owner or me) end
  if owner ~= me or given then redis.call('SADD', key('held', me), imsi) end
  return (noticed or contested) and 'W' or 'K'
end

local verdicts = {}
for i = 4, #ARGV, 4 do verdicts[#verdicts + 1] = judge(unpack(ARGV, i, i + 3)) end
return table.concat(verdicts) .. redis.call('HINCRBY', key('member', me), 'writes', 1)
