@echo off
rem Removes Aliquot from the plugin folders. Your presets stay.
"%~dp0install.cmd" /remove %1
