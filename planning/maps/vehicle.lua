-- OSRM's car, with the size of the vehicle in the environment and the signs that a car ignores.

api_version = 4

local car = require("car")
local Measure = require("lib/measure")
local Sequence = require("lib/sequence")

local function stated(name)
  return tonumber(os.getenv("VEHICLE_" .. name))
end

local is_heavy = stated("KG") > 3500
local is_dangerous = stated("IS_DANGEROUS") == 1
-- Signs in feet and pounds are rounded down, and one that equals the vehicle lets it pass.
local weight, height = stated("KG") - 0.01, stated("HEIGHT_CM") / 100 - 0.0001

local function setup()
  local profile = car.setup()
  profile.vehicle_weight = weight
  profile.vehicle_height = height
  profile.vehicle_width = stated("WIDTH_M")
  profile.vehicle_length = stated("LENGTH_M")
  profile.vehicle_max_speed = stated("TOP_KMH")
  profile.excludable = Sequence {} -- Each would be contracted as well.
  if is_heavy then
    profile.access_tags_hierarchy = Sequence { "hgv", "motor_vehicle", "vehicle", "access" }
    profile.restrictions = Sequence { "hgv", "motor_vehicle", "vehicle" }
    profile.access_tag_whitelist["hgv"] = true
  end
  return profile
end

local function is_below(limit, own)
  return limit ~= nil and limit < own
end

-- We know no load's tunnel code, so it keeps out of every tunnel that has a category but A.
local function bans_the_load(element)
  if not is_dangerous then
    return false
  end
  for _, kind in ipairs { "", ":water", ":explosive", ":A", ":B", ":C", ":D", ":E" } do
    if element:get_value_by_key("hazmat" .. kind) == "no" then
      return true
    end
  end
  local category = element:get_value_by_key("hazmat:adr_tunnel_cat") or element:get_value_by_key("hazmat:tunnel_cat")
  return category ~= nil and category:match("^[B-E]$") ~= nil
end

local function is_too_heavy_for_trucks(element)
  return is_heavy and (is_below(Measure.get_max_weight(element:get_value_by_key("maxweight:hgv")), weight)
    or is_below(Measure.get_max_weight(element:get_value_by_key("maxweightrating:hgv")), weight))
end

local function lets_deliveries_in(way)
  for _, key in ipairs { "maxweight", "maxweightrating", "maxweight:hgv", "maxweightrating:hgv" } do
    local condition = way:get_value_by_key(key .. ":conditional") or ""
    local exception = way:get_value_by_key(key .. ":destination") or way:get_value_by_key(key .. ":delivery")
    if exception == "none" or condition:match("^none%s*@.*destination") or condition:match("^none%s*@.*delivery") then
      return true
    end
  end
  return false
end

local function process_way(profile, way, result, relations)
  local is_for_access = lets_deliveries_in(way)
  if bans_the_load(way) or (is_too_heavy_for_trucks(way) and not is_for_access) then
    return
  end
  profile.vehicle_weight = is_for_access and 0 or weight
  car.process_way(profile, way, result, relations)
  local limit = Measure.get_max_weight(way:get_value_by_key("maxweightrating") or way:get_value_by_key("maxweight"))
  local is_over = is_for_access and (is_below(limit, weight) or is_too_heavy_for_trucks(way))
  if is_over or (is_dangerous and way:get_value_by_key("hazmat") == "destination") then
    result.forward_restricted, result.backward_restricted = true, true
  end
end

local function process_node(profile, node, result, relations)
  car.process_node(profile, node, result, relations)
  if bans_the_load(node)
    or is_below(Measure.get_max_height(node:get_value_by_key("maxheight"), node), height)
    or is_below(Measure.get_max_weight(node:get_value_by_key("maxweight")), weight) then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
end

return { setup = setup, process_way = process_way, process_node = process_node, process_turn = car.process_turn }
