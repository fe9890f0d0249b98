<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS's profile in a simulation. With the discovery range LOCALHOST it calls no other host,
     but it would answer a robot that has this computer among its static peers. -->
<dds xmlns="http://www.eprosima.com">
  <profiles>
    <participant profile_name="olfactory_pursuit_simulation" is_default_profile="true">
      <rtps>
        <builtin>
          <discovery_config>
            <ignoreParticipantFlags>FILTER_DIFFERENT_HOST</ignoreParticipantFlags>
          </discovery_config>
        </builtin>
      </rtps>
    </participant>
  </profiles>
</dds>
