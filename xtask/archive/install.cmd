@echo off
rem Copies Aliquot to where DAWs look for plugins.
rem   /remove       takes it out again.
rem   /unattended   asks nothing, not even for an administrator.
rem Paths are always quoted and never stand in a block, because they may hold an ampersand or brackets.
setlocal
set "script=%~f0"
set "here=%~dp0"
set "action=/install"
set "asks=yes"
set "result=0"
if /i "%~1"=="/remove" set "action=/remove"
if /i "%~1"=="/unattended" set "asks="
if /i "%~2"=="/unattended" set "asks="
set "common=%CommonProgramFiles%"
if defined CommonProgramW6432 set "common=%CommonProgramW6432%"
if defined ALIQUOT_COMMON_FILES set "common=%ALIQUOT_COMMON_FILES%"
set "own=%LOCALAPPDATA%\Programs\Common"
set "has_common="
if exist "%common%\VST3\Aliquot.vst3" set "has_common=yes"
if exist "%common%\CLAP\Aliquot.clap" set "has_common=yes"

if "%action%"=="/remove" if not defined has_common goto remove
if "%action%"=="/install" if not exist "%here%Aliquot.vst3" goto not_unpacked
if "%action%"=="/install" if not exist "%here%Aliquot.clap" goto not_unpacked

set "has_right=yes"
call :try_folder VST3
call :try_folder CLAP
if not defined has_right goto no_right
if "%action%"=="/remove" goto remove
set "root=%common%"
call :put
if not %result%==0 goto end
rem A DAW would list a second copy twice, or load the older one.
set "root=%own%"
call :take_out
if %result%==0 echo Now open your DAW, and have it scan for plugins.
goto end

:no_right
if not defined asks goto no_administrator
if /i "%~2"=="/elevated" goto no_administrator
echo Most DAWs look for plugins in "%common%", so Windows will ask for an administrator.
powershell -NoProfile -Command "$q = [char]34; $ErrorActionPreference = 'Stop'; exit (Start-Process $env:ComSpec -Verb RunAs -Wait -PassThru -ArgumentList ('/s /c ' + $q + $q + $env:script + $q + ' %action% /elevated' + $q)).ExitCode" 2>nul
set "answer=%errorlevel%"
if %answer%==11 exit /b 1
if not %answer%==10 goto no_administrator
rem The administrator may be another user, with another folder of their own.
set "root=%own%"
call :take_out
if %result%==0 exit /b 0
goto end

:no_administrator
if defined has_common goto needs_administrator
set "root=%own%"
call :put
if not %result%==0 goto end
echo Only an administrator can write to "%common%", so Aliquot went to your own folder.
echo Many DAWs do not look there. For one of those:
goto advice

:needs_administrator
echo Only an administrator can change the Aliquot in "%common%".
set "result=1"

:advice
echo Double-click this script on the computer's own disk, and choose Yes when Windows asks for an administrator.
goto end

:not_unpacked
echo The plugins are not beside this script. Unpack the whole archive with Extract All, and run it from there.
set "result=1"
goto end

:remove
set "root=%common%"
call :take_out
set "root=%own%"
call :take_out
if %result%==0 echo Aliquot is not installed now. Your presets are where they were.

:end
if defined asks pause
rem These codes tell the first window that the administrator's did get to run.
if /i "%~2"=="/elevated" exit /b 1%result%
exit /b %result%

:try_folder
mkdir "%common%\%1\Aliquot.trial" 2>nul
if not exist "%common%\%1\Aliquot.trial" set "has_right="
if exist "%common%\%1\Aliquot.trial" rmdir "%common%\%1\Aliquot.trial"
goto :eof

rem The copies are made beside the old bundles first. If that fails, the old ones still work.
:put
call :drop_drafts
mkdir "%root%\VST3\Aliquot.vst3.new" 2>nul
mkdir "%root%\CLAP" 2>nul
xcopy "%here%Aliquot.vst3" "%root%\VST3\Aliquot.vst3.new" /e /i /q /y >nul
if errorlevel 1 goto cannot_copy
copy /b /y "%here%Aliquot.clap" "%root%\CLAP\Aliquot.clap.new" >nul
if errorlevel 1 goto cannot_copy
call :take_out
if not %result%==0 goto drop_drafts
ren "%root%\VST3\Aliquot.vst3.new" Aliquot.vst3
ren "%root%\CLAP\Aliquot.clap.new" Aliquot.clap
if not exist "%root%\VST3\Aliquot.vst3" goto cannot_copy
if not exist "%root%\CLAP\Aliquot.clap" goto cannot_copy
echo Installed "%root%\VST3\Aliquot.vst3"
echo Installed "%root%\CLAP\Aliquot.clap"
goto :eof

:cannot_copy
echo Cannot copy the plugins to "%root%".
set "result=1"

:drop_drafts
if exist "%root%\VST3\Aliquot.vst3.new" rmdir /s /q "%root%\VST3\Aliquot.vst3.new"
if exist "%root%\CLAP\Aliquot.clap.new" del /f /q "%root%\CLAP\Aliquot.clap.new"
goto :eof

rem Windows deletes no plugin that a DAW has loaded. Both are tried first, so that both go or neither.
:take_out
set "is_held="
set "file=%root%\VST3\Aliquot.vst3\Contents\x86_64-win\Aliquot.vst3"
call :try_file
set "file=%root%\CLAP\Aliquot.clap"
call :try_file
if defined is_held goto in_use
if exist "%root%\VST3\Aliquot.vst3" rmdir /s /q "%root%\VST3\Aliquot.vst3" 2>nul
if exist "%root%\VST3\Aliquot.vst3" goto in_use
if exist "%root%\CLAP\Aliquot.clap" del /f /q "%root%\CLAP\Aliquot.clap" 2>nul
if not exist "%root%\CLAP\Aliquot.clap" goto :eof

:in_use
echo The Aliquot in "%root%" is in use. Close your DAW, and run this again.
set "result=1"
goto :eof

rem A command does not run if its output cannot be opened. This one writes nothing.
:try_file
if not exist "%file%" goto :eof
set "is_free="
set "is_free=yes">>"%file%"
if not defined is_free set "is_held=yes"
goto :eof
