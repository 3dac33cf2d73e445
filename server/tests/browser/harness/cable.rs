//! A relay on loopback between the browser and a test's own server, which the test can unplug.

use std::io;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

pub struct Cable {
    pub url: String,
    /// The connections that it carries, or `None` while it is unplugged.
    open: Arc<Mutex<Option<Vec<TcpStream>>>>,
}

impl Cable {
    pub fn to(server_url: &str) -> Self {
        let server = server_url.trim_start_matches("http://").to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let open = Arc::new(Mutex::new(Some(Vec::new())));
        let carried = open.clone();
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                if let Some(carried) = &mut *carried.lock().unwrap()
                    && let Ok(far) = TcpStream::connect(&server)
                {
                    carry(&near, &far);
                    carry(&far, &near);
                    carried.push(near);
                }
            }
        });
        Self { url, open }
    }

    pub fn unplug(&self) {
        for connection in self.open.lock().unwrap().take().into_iter().flatten() {
            connection.shutdown(Shutdown::Both).ok();
        }
    }

    pub fn plug_in(&self) {
        self.open.lock().unwrap().get_or_insert_default();
    }
}

fn carry(from: &TcpStream, to: &TcpStream) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    thread::spawn(move || {
        io::copy(&mut from, &mut to).ok();
        to.shutdown(Shutdown::Both).ok();
    });
}
