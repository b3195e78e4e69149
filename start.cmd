@echo off
rem Installs QSO Judge on the first run, and opens it. "start.cmd speech" adds speech recognition.
rem Any other words are a command: "start.cmd doctor".
setlocal
chcp 65001 >nul
set "PYTHON="
call :try py -3.13
call :try py -3.12
call :try py -3.11
call :try py -3
call :try python
if not defined PYTHON goto no_python

%PYTHON% "%~dp0deploy\install.py" %1
if errorlevel 1 goto failed
set "QSOJUDGE=%~dp0.venv-windows\Scripts\python.exe"
if "%~1"=="" goto open
if "%~1"=="speech" goto open
"%QSOJUDGE%" -P -m qsojudge %*
exit /b %errorlevel%

:open
"%QSOJUDGE%" -P -m qsojudge open
if errorlevel 1 goto failed
exit /b 0

:try
if defined PYTHON exit /b 0
%* -c "import sys; assert sys.hexversion // 0x030B0000 and sys.maxsize // 2**32" >nul 2>nul
if "%errorlevel%"=="0" set "PYTHON=%*"
exit /b 0

:no_python
echo QSO Judge needs 64-bit Python 3.11 or later. Install it from https://www.python.org/downloads/windows/ and start again.
echo Для QSO Judge нужен 64-разрядный Python 3.11 или новее. Установите его с https://www.python.org/downloads/windows/ и повторите.

:failed
pause
exit /b 1
