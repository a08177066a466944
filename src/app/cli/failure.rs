//! Why a command failed.

use std::{error::Error, io, process::ExitCode};

use bevy_murmur::FileError;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The command line is wrong.
    #[error("{0}")]
    Misuse(String),
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Output(#[from] io::Error),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Misuse(_) => ExitCode::from(2),
            _ => ExitCode::from(1),
        }
    }

    pub fn is_closed_pipe(&self) -> bool {
        let cause = match self {
            Self::Output(error) => Some(error),
            Self::File(error) => error.source().and_then(|cause| cause.downcast_ref()),
            _ => None,
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    }
}
